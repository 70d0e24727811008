using Sdr.Dsp;
using Sdr.Hardware.Radios;

namespace Sdr.Receiver.Settings;

/// <summary>The values that a setting may take.</summary>
internal readonly record struct Limit(double Least, double Most, string Unit)
{
    public bool Allows(double value) => value >= Least && value <= Most;

    public double Clamp(double value) => Math.Clamp(value, Least, Most);
}

/// <summary>
/// Each setting's range, and the modes that it applies to, for the command line, the screen, remote control and stored files
/// alike. A bandwidth's range is its <see cref="Mode"/>'s.
/// </summary>
internal static class Limits
{
    public static Limit PitchHz => new(100, 3000, "Hz");

    /// <summary>The standard tones run from 67.0 to 254.1 Hz.</summary>
    public static Limit CtcssHz => new(60, 260, "Hz");

    public static Limit SquelchDbfs => new(-200, 0, "dBFS");

    public static Limit VolumeDb => new(-60, 20, "dB");

    /// <summary>gqrx's range, which its clients expect.</summary>
    public static Limit RemoteVolumeDb => new(-80, 50, "dB");

    public static Limit Ppm => new(-RadioCatalog.LargestPpm, RadioCatalog.LargestPpm, "ppm");

    /// <summary>FM's loudness does not depend on its strength.</summary>
    public static bool HasAgc(this Mode mode) => !mode.HasConstantEnvelope;

    /// <summary>Stereo, RDS, the choice of de-emphasis and the noise reduction that go with them.</summary>
    public static bool IsBroadcastFm(this Mode mode) => mode == Mode.Wfm;

    public static bool HasSidebandChoice(this Mode mode) => mode == Mode.Sam;

    public static bool HasPitch(this Mode mode) => mode == Mode.Cw;
}
