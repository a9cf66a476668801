"""The default method from eight targets up, which learns one response for all of them.

It has no network: its likelihood ratios are those of its templates. See docs/many-targets.md.
"""
