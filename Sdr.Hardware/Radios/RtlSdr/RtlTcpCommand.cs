namespace Sdr.Hardware.Radios.RtlSdr;

/// <summary>The first byte of an rtl_tcp command. A big-endian 32-bit value follows it.</summary>
internal enum RtlTcpCommand : byte
{
    Frequency = 1, SampleRate = 2, ManualGain = 3, GainTenthsDb = 4, Ppm = 5,
    TestMode = 7, DigitalAgc = 8, DirectSampling = 9, OffsetTuning = 10, GainIndex = 13, BiasTee = 14,
}
