"""Partitions that minimise a cost plus a penalty per change. Any search takes any cost."""
