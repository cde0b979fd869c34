"""What the paper states, and a verdict on each statement. Published values live only here.

main_text.py, supplement.py   the printed numbers and error bounds
qualitative.py                the statements in words on which the conclusions rest
slips.py                      the statements in words on which none does
equations.py                  the printed equations, which `paper/equations/` derives
parameters.py                 the parameters at which the paper computes
kinds.py                      the kinds of claim, and the rule by which each is judged
results.py                    the workflow's tables, selected at the paper's parameters
verdicts.py                   the table of all verdicts
"""
