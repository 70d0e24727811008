using System.Runtime.InteropServices;
using Sdr.Dsp;
using Sdr.Hardware.Recordings;

namespace Sdr.Receiver.Files;

/// <summary>Writes a cutout as floats. Time that the recording spent tuned elsewhere becomes a gap.</summary>
internal sealed class CutoutWriter(RecordingWriter writer, Excerpt excerpt, BandReader reader) : IRunSink
{
    private readonly FloatBuffer _interleaved = new();
    private int _segmentsSeen;

    /// <summary>The excerpt's annotations that touch the cutout, in its samples and within its band.</summary>
    public static List<Annotation> AnnotationsOf(Excerpt excerpt, BandReader reader, Cutout cutout)
    {
        IReadOnlyList<Segment> segments = excerpt.Segments;
        long[] starts = [.. segments.Select(segment => segment.Start)], outputStarts = new long[segments.Count];
        long Into(int k, long sample) =>
            outputStarts[k] + (reader.Holds(segments[k]) ? (long)Math.Round((sample - starts[k]) * reader.Ratio) : 0);
        long Map(long sample) => Into(Array.BinarySearch(starts, sample) is var found && found >= 0 ? found : ~found - 1, sample);
        for (int k = 1; k < segments.Count; k++)
            outputStarts[k] = Into(k - 1, starts[k]);

        return [..
            from annotation in excerpt.Annotations
            where !(annotation.HighHz < cutout.LowHz) && !(annotation.LowHz > cutout.HighHz)
            select annotation with
            {
                Start = Map(annotation.Start),
                Count = annotation.Count is long count ? Map(annotation.Start + count) - Map(annotation.Start) : null,
                LowHz = annotation.LowHz < cutout.LowHz ? cutout.LowHz : annotation.LowHz,
                HighHz = annotation.HighHz > cutout.HighHz ? cutout.HighHz : annotation.HighHz,
            }];
    }

    public void BeginRun(Segment segment, double centerHz, long position)
    {
        long missing = segment.LostBefore;
        for (; excerpt.Segments[_segmentsSeen].Start < segment.Start; _segmentsSeen++)
        {
            Segment skipped = excerpt.Segments[_segmentsSeen];
            if (!reader.Holds(skipped))
                missing += skipped.LostBefore + excerpt.Segments[_segmentsSeen + 1].Start - skipped.Start;
        }
        _segmentsSeen++;
        writer.StartSegment(segment with
        {
            CenterHz = centerHz,
            LostBefore = (long)Math.Ceiling(missing * reader.Ratio),
            Station = reader.Cutout?.Keep(segment.Station),
        });
    }

    public void Add(IqSpan samples)
    {
        Span<float> pairs = _interleaved.First(2 * samples.Length);
        for (int n = 0; n < samples.Length; n++)
            (pairs[2 * n], pairs[2 * n + 1]) = (samples.I[n], samples.Q[n]);
        writer.Append(MemoryMarshal.AsBytes(pairs));
    }
}
