# Each figure that is no longer release 9f2e6fb's: today's value, under the reason. differences.py prints such lines.

[]
