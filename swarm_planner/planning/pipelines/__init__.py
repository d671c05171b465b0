"""The steps in their order: `guided` and `unguided` for a disc, `posed` where headings count, `scheduled` in time.

It imports the other folders of `planning`, the prepared world and the settings.
"""
