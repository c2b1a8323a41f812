# The public interface.

from . import operators as operators
from .checker import check as check
from .chromosome.individual import Individual as Individual
from .cp.open_model import ExactModel as ExactModel
from .cp.relaxation import lower_bound as lower_bound
from .errors import InputError as InputError
from .errors import RunError as RunError
from .explanation import explain as explain
from .formats import read as read
from .formats import read_result as read_result
from .formats import write as write
from .formats import write_result as write_result
from .generator import generate as generate
from .model.calendar import Calendar as Calendar
from .model.instance import Activity as Activity
from .model.instance import Actual as Actual
from .model.instance import Availability as Availability
from .model.instance import Instance as Instance
from .model.instance import Material as Material
from .model.instance import Mode as Mode
from .model.instance import Predecessor as Predecessor
from .model.instance import Resource as Resource
from .model.instance import Route as Route
from .model.instance import Setup as Setup
from .model.result import Result as Result
from .model.result import ScheduledActivity as ScheduledActivity
from .parallel import parallel_map as parallel_map
from .parallel import scoop_map as scoop_map
from .plot import plot_cash_flow as plot_cash_flow
from .plot import plot_convergence as plot_convergence
from .plot import plot_front as plot_front
from .plot import plot_gantt as plot_gantt
from .plot import plot_load as plot_load
from .plot import plot_network as plot_network
from .plot import plot_stock as plot_stock
from .plot import plot_tasks as plot_tasks
from .replanning import replan as replan
from .search.record import Progress as Progress
from .search.search import Search as Search
from .solver import solve as solve
from .study.runner import run_study as run_study
from .swarm.topology import RouteTopology as RouteTopology
from .toolbox import Toolbox as Toolbox
from .toolbox import make_toolbox as make_toolbox

__version__: str
