using System.Diagnostics;
using Sdr.Dsp;
using Sdr.Dsp.Channels;
using Sdr.Hardware;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Pipeline;

/// <summary>
/// The one path from samples to outputs. Channels demodulate side by side, and then write to their sinks in turn on the
/// caller's thread, so a file gives the same bytes on every run. A break in the samples
/// restarts every tuner. One thread at a time may use it.
/// </summary>
internal sealed class ChannelBank
{
    /// <summary>The channeliser's FFT costs about as much as this many down-converters.</summary>
    private const int LeastChannelsToShare = 3;

    /// <summary>Less work than this, as when most squelches are shut, is not worth waking another core for.</summary>
    private static readonly TimeSpan LeastParallelWork = TimeSpan.FromMilliseconds(0.5);

    private readonly List<Channel> _channels = [];
    private Channelizer? _channelizer;
    private TimeSpan _lastWork;
    private double _seconds;
    private bool _blanksImpulses;

    /// <summary>Where the last block ended; null after a flush.</summary>
    private Stamp? _end;

    public IReadOnlyList<Channel> Channels => _channels;

    /// <summary>Whether it was a sink that threw, as on a full disk. Files are valid even then.</summary>
    public bool HasSinkFailed { get; private set; }

    /// <summary>
    /// The best block for many channels. Each is visited once a block, so a block should last as long at any rate, and be worth
    /// sharing out among the cores.
    /// </summary>
    public static int BlockSamplesFor(double sampleRateHz) => (int)Math.Clamp(0.1 * sampleRateHz, 1 << 16, 1 << 21);

    /// <param name="channel">It is heard from the next block on. If it has the blanker on, so has the channeliser.</param>
    /// <param name="isPadded">Whether its sinks first get silence for the blocks that it has missed.</param>
    public void Add(Channel channel, bool isPadded = false)
    {
        _channels.Add(channel);
        _blanksImpulses |= channel.Tuning.Settings.NoiseBlanker;
        for (double seconds = _seconds; isPadded && seconds > 0; seconds--)
        {
            channel.Flush(Math.Min(seconds, 1));
            Deliver(channel);
        }
    }

    public void Process(IqBlock block)
    {
        if (_end is { } end && !block.Follows(end))
            Flush();
        _end = block.End;
        Channelize(block);
        long start = Stopwatch.GetTimestamp();
        if (_channels.Count > 1 && _lastWork > LeastParallelWork)
        {
            DemodulateInParallel(block);
        }
        else
        {
            foreach (Channel channel in _channels)
                channel.Demodulate(block, _channelizer);
        }
        _lastWork = Stopwatch.GetElapsedTime(start);
        _seconds += block.Seconds;
        DeliverAll();
    }

    /// <summary>The samples have ended, or will jump: delivers the audio that is still inside the filters.</summary>
    public void Flush()
    {
        if (_end is null)
            return;
        _end = null;
        foreach (Channel channel in _channels)
            channel.Flush();
        _channelizer = null;
        DeliverAll();
    }

    private void Channelize(IqBlock block)
    {
        if (_channels.Count >= LeastChannelsToShare)
            _channelizer ??= new(block.Band.SampleRateHz);
        else if (!_channels.Exists(channel => channel.UsesChannelizer))
            _channelizer = null;
        _channelizer?.BlanksImpulses = _blanksImpulses;
        _channelizer?.Process(block.Samples);
    }

    /// <summary>A span cannot be shared between threads, but its pinned address can.</summary>
    private unsafe void DemodulateInParallel(IqBlock block)
    {
        int length = block.Samples.Length;
        Band band = block.Band;
        (Stamp stamp, Stamp end) = (block.Stamp, block.End);
        fixed (float* pinnedI = block.Samples.I, pinnedQ = block.Samples.Q)
        {
            float* i = pinnedI, q = pinnedQ;
            Parallel.For(0, _channels.Count, k => _channels[k].Demodulate(
                new(new(new(i, length), new(q, length)), band, stamp, end), _channelizer));
        }
    }

    private void DeliverAll()
    {
        foreach (Channel channel in _channels)
            Deliver(channel);
    }

    private void Deliver(Channel channel)
    {
        HasSinkFailed = true;
        channel.Deliver();
        HasSinkFailed = false;
    }
}
