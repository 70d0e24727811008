using Sdr.Dsp;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Rds;

namespace Sdr.Receiver.Outputs;

/// <summary>What a channel makes of one block of samples: interleaved audio and RDS groups. It is reused.</summary>
internal sealed class AudioBlock
{
    private readonly FloatBuffer _samples = new();

    public int Channels { get; set; } = 1;

    /// <summary>In floats. Growing keeps those that are there.</summary>
    public int Length { get; set; }

    public int Frames => Length / Channels;

    public Span<float> Samples => _samples.First(Length);

    /// <summary>The frequency that the channel is known by.</summary>
    public double FrequencyHz { get; set; }

    /// <summary>Each with what is certain of the station once that group is counted.</summary>
    public List<(RdsGroup Group, RdsStation? Station)> RdsGroups { get; } = [];

    /// <summary>The call that the audio is part of, if it has been split into calls.</summary>
    public Call? Call { get; set; }

    public void Set(ReadOnlySpan<float> samples)
    {
        Length = samples.Length;
        samples.CopyTo(Samples);
    }

    public void CopyTo(AudioBlock copy)
    {
        (copy.Channels, copy.FrequencyHz, copy.Call) = (Channels, FrequencyHz, Call);
        copy.Set(Samples);
        copy.RdsGroups.Clear();
        copy.RdsGroups.AddRange(RdsGroups);
    }

    /// <summary>The audio as mono or as stereo, converted in <paramref name="buffer"/> if it is the other.</summary>
    public ReadOnlySpan<float> As(int channels, FloatBuffer buffer)
    {
        Span<float> samples = Samples;
        if (channels == Channels)
            return samples;
        Span<float> converted = buffer.First(Frames * channels);
        if (channels == 2)
            Pairs.Join(samples, samples, converted);
        for (int k = 0; channels == 1 && k < converted.Length; k++)
            converted[k] = (samples[2 * k] + samples[2 * k + 1]) / 2;
        return converted;
    }
}
