"""What is likely to be reported next, and how well that could have been said before. See docs/forecasting.md."""

from .backtesting import Backtest, backtest
from .prediction import forecast
from .result import Forecast

__all__ = ["Backtest", "Forecast", "backtest", "forecast"]
