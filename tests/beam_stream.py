"""Feeds the Beam pipeline a stream.

After the binary and the output's folder, each argument is a time and a job.
"""

import sys

import apache_beam as beam
from apache_beam.options.pipeline_options import PipelineOptions
from apache_beam.testing.test_stream import TestStream
from songradio_beam import transforms
from songradio_beam.command import Settings

binary, out, *events = sys.argv[1:]
stream = TestStream()
for seconds, job in (event.split(" ", 1) for event in events):
    stream.advance_watermark_to(int(seconds)).add_elements([("the stream", job.encode())])
with beam.Pipeline("BundleBasedDirectRunner", PipelineOptions([], streaming=True)) as pipeline:
    rows = transforms.tables(
        pipeline | stream.advance_watermark_to_infinity(), Settings(binary, None, 600, out)
    )
    transforms.write(rows, out, streaming=True)
