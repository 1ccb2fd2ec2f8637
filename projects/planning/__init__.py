"""Campaigns: what they cost and achieve, and the search for a good one."""
