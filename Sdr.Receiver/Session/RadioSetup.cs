using Sdr.Hardware.Radios;

namespace Sdr.Receiver.Session;

/// <summary>All that it takes to open a radio again.</summary>
/// <param name="Source">Its name on the command line.</param>
/// <param name="Options">Its rate, correction and the like.</param>
internal sealed record RadioSetup(string Source, RadioOptions Options)
{
    /// <summary>Such as <c>rtlsdr</c>. The last station is saved under it.</summary>
    public string Kind { get; } = Source.Split(':')[0].ToLowerInvariant();
}
