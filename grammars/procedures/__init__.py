"""What stations do over time: the rules that take a measurement or several messages, and the figures behind them.

Times are in seconds. A limit is a pair, the least and the most.
"""
