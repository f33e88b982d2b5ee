"""The cells of a change. Stored recipes depend on each constant, draw and order in this package.

`course` makes the steps of a recipe one after another. A step is checked by `refusing`, and then
goes one of three routes: `ways` for an amount alone, `steering` for further targets, and
`optimising` for the best gain or the worst loss. docs/design.md explains them.
"""
