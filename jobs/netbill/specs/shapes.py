"""Goes once its importers take `suggestion` from `specs.reading`."""

from netbill.specs.reading import suggestion as suggestion
