namespace Sdr.Hardware.Recordings;

/// <summary>What the user says of a recording. It beats what the recording says of itself.</summary>
internal sealed record RecordingOverrides(
    SampleFormat? Format = null, double? SampleRateHz = null, double? CenterHz = null, int Channel = 0);
