"""The library's procedures and the arguments that each takes."""

_SHAPED = "stream locate scale shape"
_SCALED = "stream locate scale"

DISTRIBUTIONS = {
    "BETA": "stream min max shape1 shape2",
    "BINOMIAL": "stream trials probability",
    "DUNIFORM": "stream min max",
    "EXPONENTIAL": _SCALED,
    "EXTVALA": _SCALED,
    "EXTVALB": _SCALED,
    "GAMMA": _SHAPED,
    "GEOMETRIC": "stream probability",
    "INVGAUSS": _SHAPED,
    "INVWEIBULL": _SHAPED,
    "LAPLACE": _SCALED,
    "LOGISTIC": _SCALED,
    "LOGLAPLACE": _SHAPED,
    "LOGLOGIS": _SHAPED,
    "LOGNORMAL": "stream locate log-mean deviation",
    "NEGBINOM": "stream successes probability",
    "NORMAL": "stream mean deviation",
    "PARETO": _SCALED,
    "PEARSON5": _SHAPED,
    "PEARSON6": "stream locate scale shape1 shape2",
    "POISSON": "stream mean",
    "TRIANGULAR": "stream min max mode",
    "UNIFORM": "stream min max",
    "WEIBULL": _SHAPED,
    "RVEXPO": "stream mean",
    "RVNORM": "stream mean deviation",
    "RVTRI": "stream min mode max",
    "RVUNI": "stream mean half-width",
}
MATHEMATICS = dict.fromkeys(
    ["ABS", "ACOS", "ASIN", "ATAN", "ATN", "COS", "EXP", "FIX", "FLT", "INT", "LOG", "SIN", "SQR"]
    + ["SQRT", "TAN"],  # noqa: RUF005
    "number",
)
STRINGS = {
    "ALIGN": "insert source offset",
    "CATENATE": "first second",
    "COPIES": "text count",
    "DATATYPE": "value",
    "FIND": "part text",
    "LEFT": "text count",
    "LEN": "text",
    "LENGTH": "text",
    "LOWERCASE": "text",
    "PLACE": "insert source offset",
    "POLYCATENATE": "text...",
    "RIGHT": "text count",
    "SSG": "text offset count",
    "STRING": "value",
    "STRINGCOMPARE": "first second",
    "SUBSTRING": "text offset count",
    "TRIM": "text",
    "UPPERCASE": "text",
    "VALUE": "text",
    "WORD": "text number",
}
SYSTEM = {
    "ANOVA": "matrix replicate-dimension interaction-limit",
    "CLOSE": "stream",
    "DOCOMMAND": "command",
    "EXIT": "code",
    "OPEN": "stream file",
    "QUERYXNASSEMBLYSET": "transaction",
    "QUERYXNEXIST": "transaction",
    "QUERYXNM1": "transaction",
    "QUERYXNPARAMETER": "transaction parameter",
    "QUERYXNPRIORITY": "transaction",
    "READ": "stream",
    "SEEK": "stream line",
    "WRITE": "stream text",
}
SIGNATURES = DISTRIBUTIONS | MATHEMATICS | STRINGS | SYSTEM
