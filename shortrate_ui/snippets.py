"""Pieces of the "In Python" section."""

from dataclasses import fields, is_dataclass

from shortrate_core.curve import InterpolatedCurve, NelsonSiegelCurve


def source(model: object) -> str:
    """Python that rebuilds a model or a curve, or writes a number or a list.

    A fitted model refers to its curve as `curve`, so define that first.
    """
    if isinstance(model, NelsonSiegelCurve):
        values = (model.level, model.slope, model.curvature, model.tau)
        return f"sr.Curve.nelson_siegel({', '.join(map(source, values))})"
    if isinstance(model, InterpolatedCurve):
        return (
            f"sr.Curve.from_zero_rates(\n    {source(model.times)},\n    {source(model.rates)},\n"
            f"    interpolation={source(model.interpolation)},\n)"
        )
    if is_dataclass(model):
        names = [field.name for field in fields(model) if field.init]
        arguments = ("curve" if n == "curve" else f"{n}={source(getattr(model, n))}" for n in names)
        return f"sr.{type(model).__name__}({', '.join(arguments)})"
    if isinstance(model, tuple | list):
        return f"[{', '.join(map(source, model))}]"
    return f'"{model}"' if isinstance(model, str) else f"{model:.10g}"
