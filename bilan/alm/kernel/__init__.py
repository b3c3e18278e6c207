"""The compiled projection: one small function per step of the year, with scenarios innermost."""
