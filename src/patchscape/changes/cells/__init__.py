"""The cells of a change. Stored recipes depend on each constant, draw and order in this package.

`course` makes the steps of a recipe one after another. A step is checked against `bounds`, and then
goes one of three routes: `ways` for an amount alone, `steered_step` for further targets, and
`optimised_step` for the best gain or the worst loss. docs/design.md explains them.
"""
