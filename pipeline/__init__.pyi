from . import stages as stages
from .api.comparison import Comparison as Comparison
from .api.comparison import compare as compare
from .api.comparison import score_matrix as score_matrix
from .api.gallery import Gallery as Gallery
from .api.images import dump_image as dump_image
from .api.paper import PaperMatcher as PaperMatcher
from .api.paper import register as register
from .api.templates import dump_template as dump_template
from .api.templates import extract_template as extract_template
from .api.templates import extract_templates as extract_templates
from .api.templates import inspect as inspect
from .api.templates import load_template as load_template
from .api.templates import make_template as make_template
from .api.templates import save_template as save_template
from .errors import RidgematchError as RidgematchError
from .errors import RidgematchWarning as RidgematchWarning
from .evaluation.experiment import evaluate as evaluate
from .evaluation.foreign_scores import evaluate_scores as evaluate_scores
from .evaluation.result import Evaluation as Evaluation
from .evaluation.result import compare_systems as compare_systems
from .extract.template import Template as Template
from .gallery.results import Enrolment as Enrolment
from .gallery.results import Identification as Identification
from .gallery.results import Verification as Verification
from .operations.reading.inspection import Inspection as Inspection

__version__: str
