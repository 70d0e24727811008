namespace Sdr.Hardware.Audio;

/// <summary>A way to reach the computer's sound devices.</summary>
internal interface ISoundSystem
{
    /// <summary>The names of the outputs.</summary>
    IReadOnlyList<string> List();

    /// <summary>Opens the output that <see cref="SoundDeviceName.Choose"/> picks, or for null the system's default.</summary>
    /// <exception cref="SdrException">There is none.</exception>
    ISoundDevice Open(string? deviceName);
}

/// <summary>An open output that plays from a queue of stereo frames at <see cref="ISpeaker.RateHz"/>, by its own clock.</summary>
internal interface ISoundDevice : IDisposable
{
    /// <summary>How much a device is asked to take from the queue at once. With less, a busy computer leaves gaps.</summary>
    const int PeriodFrames = 2048;

    string Name { get; }

    int QueuedFrames { get; }

    /// <summary>Only the thread that opened the device may ask.</summary>
    bool HasVanished();

    void Write(ReadOnlySpan<float> interleavedStereo);
}

internal static class SoundDeviceName
{
    public const string NoneCure = "Plug one in, or start the sound server.";
    public const string NoneFound = $"No sound device. {NoneCure}";

    /// <summary>
    /// The index of the name that is <paramref name="wanted"/>, or else of the first that contains it, in any case.
    /// </summary>
    public static int Choose(string wanted, List<string> names)
    {
        int index = names.FindIndex(name => name.Equals(wanted, StringComparison.OrdinalIgnoreCase));
        if (index < 0)
            index = names.FindIndex(name => name.Contains(wanted, StringComparison.OrdinalIgnoreCase));
        if (index >= 0)
            return index;
        string cure = names.Count == 0 ? NoneCure : $"Give --audio-device one of these: {string.Join("; ", names)}.";
        throw new SdrException($"No sound device is called '{wanted}'. {cure}");
    }
}
