using Sdr.Dsp.Levels;

namespace Sdr.Dsp.Demodulators;

/// <summary>Turns one channel, already moved to 0 Hz and decimated, into audio.</summary>
internal interface IDemodulator
{
    double AudioRateHz { get; }

    /// <summary>The highest frequency in the audio, which tells the resampler what it must keep.</summary>
    double AudioTopHz { get; }

    TunerStatus Status { get; }

    /// <summary>The length that every block must have; null takes the usual 5 to 10 ms.</summary>
    int? FrameLength => null;

    /// <summary>The audio samples of silence that come first, where they are enough to matter.</summary>
    int DelaySamples => 0;

    /// <summary>The part of the delay that comes after the point where the status is measured.</summary>
    int StatusLeadSamples => 0;

    /// <summary>For the last block; null in a mode that needs no AGC.</summary>
    AgcReference? AgcReference => null;

    /// <summary>The most audio samples that <paramref name="inputCount"/> input samples can give.</summary>
    int MaxOutput(int inputCount);

    /// <summary>
    /// Returns the samples written. A mono mode leaves <paramref name="right"/> alone. The input may be changed.
    /// </summary>
    int Process(IqSpan channel, Span<float> left, Span<float> right);

    /// <summary>The samples have ended: reports any data that was still being decided.</summary>
    void Flush()
    {
    }
}
