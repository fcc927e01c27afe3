from .comparison import compare_volatility as compare_volatility
from .comparison import news_impact as news_impact
from .component import ComponentGARCH as ComponentGARCH
from .fiegarch import FIEGARCH as FIEGARCH
from .figarch import FIGARCH as FIGARCH
from .figarch import figarch_weights as figarch_weights
from .fitting import fit_volatility as fit_volatility
from .in_mean import VarianceInMean as VarianceInMean
