"""Tiny projects, written for these tests, in each benchmark format."""

FJSP = "2\t3\t1.5\n2  2 1 3 2 5   1 2 0\n1  1 1 4"
PATTERSON = "4 1\n\n3\n0 0 2 2 3\n2 2 1 4\n3 2 1 4\n0 0 0\n"
PSPLIB = """\
************************************************************************
jobs (incl. supersource/sink ):  4
horizon                       :  20
RESOURCES
  - renewable                 :  1   R
  - nonrenewable              :  1   N
  - doubly constrained        :  0   D
************************************************************************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        2          1           4
   3        2          1           4
   4        1          0
************************************************************************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  N 1
------------------------------------------------------------------------
  1      1     0       0    0
  2      1     2       2    5
         2     6       1    1
  3      1     3       2    5
         2     7       1    1
  4      1     0       0    0
************************************************************************
RESOURCEAVAILABILITIES:
  R 1  N 1
    3    6
************************************************************************
"""
IMOPSE = """\
==========
Tasks: 3
Resources: 2
==========
ResourceID \t Salary \t Skills
1\t \t10.5\t Q0: 0 \t Q1: 2
4\t \t2.0\t Q1: 0
==========
TaskID \t Duration \t Skill \t Predecessor IDs
1\t 4\t Q0: 0\t
2\t 3\t Q1: 0\t
7\t 2\t Q1: 1\t 1\t2
==========
"""
# Two subgraphs. Branch 2 (activity 2) links into branch 5 of the second (activity 7).
ASLIB_A = "8 1\n5\n0 0 2 2 3\n1 1 2 4 7\n6 1 1 4\n0 0 2 5 6\n3 1 1 8\n4 1 1 7\n4 1 1 8\n0 0 0\n"
ASLIB_B = "0.5 0 0.5\n2\n2 2 3\n2 4 5\n1 1\n1 2\n1 3\n1 1\n1 4\n1 5\n2 5 2\n1 1\n"
