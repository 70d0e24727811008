namespace Sdr.Hardware.Recordings.Formats;

internal sealed record FileName(RecordingFacts Facts, bool SaysAudio)
{
    public static FileName Read(string name) => new(RecordingFacts.From("the extension", RawExtensions.OfPath(name)), false);
}
