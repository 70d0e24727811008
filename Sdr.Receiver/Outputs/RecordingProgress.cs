namespace Sdr.Receiver.Outputs;

internal sealed record RecordingProgress(string Path, long Bytes, double Seconds);
