using System.Runtime.InteropServices;
using NAudio.Wave;

namespace Sdr.Tests.Support;

/// <summary>A 16-bit or float WAV file, read by NAudio, with a full scale of 1.</summary>
internal sealed record PlainWav(int RateHz, float[][] Channels)
{
    public double Seconds => (double)Channels[0].Length / RateHz;

    public static PlainWav Read(string path)
    {
        using var reader = new WaveFileReader(new MemoryStream(File.ReadAllBytes(path)));
        byte[] bytes = new byte[reader.Length];
        reader.ReadExactly(bytes);
        float[] samples = reader.WaveFormat.BitsPerSample == 32 ? MemoryMarshal.Cast<byte, float>(bytes).ToArray()
            : FromS16(bytes);
        int count = reader.WaveFormat.Channels;
        return new(reader.WaveFormat.SampleRate,
            [.. Enumerable.Range(0, count).Select(channel => samples.Where((_, k) => k % count == channel).ToArray())]);
    }

    public static float[] FromS16(byte[] bytes) =>
        Array.ConvertAll(MemoryMarshal.Cast<byte, short>(bytes).ToArray(), sample => sample / 32768f);

    public float[] Between(double startSeconds, double endSeconds, int channel = 0) =>
        Channels[channel][Signals.Count(startSeconds, RateHz)..Signals.Count(endSeconds, RateHz)];
}
