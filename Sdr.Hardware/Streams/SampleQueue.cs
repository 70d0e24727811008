namespace Sdr.Hardware.Streams;

/// <summary>
/// Carries samples from a radio's thread to its reader, in whatever sizes suit each. The radio never waits: what does not
/// fit is dropped, and counted as lost just before the next samples that do.
/// </summary>
internal sealed class SampleQueue(int bytesPerSample, int capacitySamples)
{
    private readonly byte[] _ring = GC.AllocateUninitializedArray<byte>(capacitySamples * bytesPerSample);
    private readonly Queue<SampleRead> _runs = new();
    private SampleRead _current;
    private int _head;
    private int _usedBytes;
    private long _dropped;

    /// <returns>Whether the samples fitted.</returns>
    public bool Write(ReadOnlySpan<byte> samples, double centerHz, long lostSamples)
    {
        int count = samples.Length / bytesPerSample;
        lock (_runs)
        {
            if (_usedBytes + samples.Length > _ring.Length)
            {
                _dropped += lostSamples + count;
                return false;
            }
            int tail = (_head + _usedBytes) % _ring.Length;
            int beforeEnd = Math.Min(samples.Length, _ring.Length - tail);
            samples[..beforeEnd].CopyTo(_ring.AsSpan(tail));
            samples[beforeEnd..].CopyTo(_ring);
            _usedBytes += samples.Length;
            _runs.Enqueue(new(count, centerHz, lostSamples + _dropped));
            _dropped = 0;
            Monitor.Pulse(_runs);
            return true;
        }
    }

    /// <summary>Takes samples from one unbroken run; none if the time runs out.</summary>
    public SampleRead Read(Span<byte> buffer, TimeSpan timeout)
    {
        lock (_runs)
        {
            if (_usedBytes == 0 && !Monitor.Wait(_runs, timeout))
                return default;
            if (_current.SampleCount == 0)
                _current = _runs.Dequeue();
            while (_runs.TryPeek(out SampleRead next) && next.LostSamples == 0 && next.CenterHz == _current.CenterHz)
                _current = _current with { SampleCount = _current.SampleCount + _runs.Dequeue().SampleCount };

            SampleRead taken = _current with { SampleCount = Math.Min(_current.SampleCount, buffer.Length / bytesPerSample) };
            _current = new(_current.SampleCount - taken.SampleCount, _current.CenterHz);
            Take(buffer[..(taken.SampleCount * bytesPerSample)]);
            return taken;
        }
    }

    private void Take(Span<byte> buffer)
    {
        int beforeEnd = Math.Min(buffer.Length, _ring.Length - _head);
        _ring.AsSpan(_head, beforeEnd).CopyTo(buffer);
        _ring.AsSpan(0, buffer.Length - beforeEnd).CopyTo(buffer[beforeEnd..]);
        _usedBytes -= buffer.Length;

        // Starting again at the front keeps a prompt reader within a few cached pages of the ring.
        _head = _usedBytes == 0 ? 0 : (_head + buffer.Length) % _ring.Length;
    }
}
