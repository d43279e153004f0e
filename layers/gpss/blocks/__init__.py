"""The blocks, a family to a file, each with the entity that it works on.

A block is made from its `Operands`, which turn text into operands and say what is wrong with it.
"""
