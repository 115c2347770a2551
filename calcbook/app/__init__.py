"""The local page of `calcbook app`: a thin layer on the same jobs as the commands.

The server only shows pages and watches files. Each job runs in a worker process, so that it can be stopped.
"""
