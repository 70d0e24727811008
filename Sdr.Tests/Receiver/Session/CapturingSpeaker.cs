using Sdr.Hardware.Audio;

namespace Sdr.Tests.Receiver.Session;

/// <summary>Keeps the left channel of all that is played. A test can hold up the thread that plays.</summary>
internal sealed class CapturingSpeaker : ISpeaker
{
    private readonly List<float> _left = new(10 * ISpeaker.RateHz);

    public ManualResetEventSlim IsFree { get; } = new(initialState: true);

    public SpeakerStatus Status => new("test", null, 0, 0);

    public double Seconds
    {
        get
        {
            lock (_left)
                return (double)_left.Count / ISpeaker.RateHz;
        }
    }

    public float[] Heard
    {
        get
        {
            lock (_left)
                return [.. _left];
        }
    }

    public float[] Last(int count)
    {
        lock (_left)
            return [.. _left[Math.Max(0, _left.Count - count)..]];
    }

    public void Play(ReadOnlySpan<float> interleavedStereo)
    {
        IsFree.Wait();
        lock (_left)
        {
            for (int k = 0; k < interleavedStereo.Length; k += 2)
                _left.Add(interleavedStereo[k]);
        }
    }

    public void Dispose() => IsFree.Dispose();
}
