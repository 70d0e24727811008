using Sdr.Dsp;
using Sdr.Receiver.Outputs;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Pipeline;

/// <summary>
/// Cuts a channel's audio into calls. A shut squelch gives exact zeros, so the cuts are found in the audio itself, to the
/// sample and whatever the block size.
/// </summary>
/// <param name="channel">Whose sink this is.</param>
/// <param name="reader">Dates the calls.</param>
/// <param name="sinks">They get only the calls' audio, with <see cref="AudioBlock.Call"/> set.</param>
internal sealed class CallSplitter(Channel channel, SourceReader reader, params ISink[] sinks) : ISink
{
    /// <summary>A shorter run of zeros is part of the call.</summary>
    public const double ShutSeconds = 0.05;

    private static long _lastId;

    private readonly AudioBlock _piece = new() { Channels = channel.Audio.Channels };
    private long _startPosition;
    private long _sentFrames;
    private int _withheldFrames;
    private double? _snrDb, _ctcssHz;

    /// <summary>A shorter opening is no call. Its audio is held back until that is known.</summary>
    public double LeastSeconds { get; init; }

    /// <summary>Whether a call is going on.</summary>
    public bool IsOpen => _sentFrames > 0;

    /// <summary>Whether there has ever been a call.</summary>
    public bool HasCalls { get; private set; }

    /// <summary>Where the block that the sinks are being given lies in the channel's audio, in frames.</summary>
    public long PiecePosition => _startPosition + _sentFrames;

    public void Write(AudioBlock block)
    {
        if (channel.IsIdle)
        {
            Withhold(block.Frames);
            return;
        }
        ReadOnlySpan<float> audio = block.Samples;
        for (int start = 0, end, channels = block.Channels; start < audio.Length; start = end)
        {
            bool isZero = audio[start] == 0 && audio[start + channels - 1] == 0;
            for (end = start; end < audio.Length && isZero == (audio[end] == 0 && audio[end + channels - 1] == 0);)
                end += channels;
            if (isZero)
                Withhold((end - start) / channels);
            else
                Extend(audio[start..end], start / channels);
        }
    }

    public void Dispose() => EndCall();

    /// <summary>Ends the call that is open, if one is.</summary>
    public void EndCall()
    {
        _piece.Length = 0;
        if (IsOpen)
        {
            double seconds = (double)_sentFrames / channel.AudioRateHz;
            _piece.Call = _piece.Call! with { HasEnded = true, DurationSeconds = seconds, SnrDb = _snrDb, CtcssHz = _ctcssHz };
            Send();
        }
        (_piece.Call, _sentFrames, _withheldFrames, _snrDb, _ctcssHz) = (null, 0, 0, null, null);
    }

    private void Withhold(int frames)
    {
        if (_piece.Call is not null && (_withheldFrames += frames) >= (int)(ShutSeconds * channel.AudioRateHz))
            EndCall();
    }

    private void Extend(ReadOnlySpan<float> audio, int firstFrame)
    {
        if (_piece.Call is null)
        {
            double seconds = channel.SecondsAt(firstFrame);
            _startPosition = channel.AudioPosition + firstFrame;
            _piece.Call = new(Interlocked.Increment(ref _lastId), channel.Audio.FrequencyHz, channel.Tuning.Settings.Mode,
                channel.Name, reader.StartSeconds + seconds, reader.TimeAt(seconds));
        }
        TunerStatus status = channel.Status;
        (_snrDb, _ctcssHz) = (status.SnrDb > _snrDb ? status.SnrDb : _snrDb ?? status.SnrDb, status.CtcssHz ?? _ctcssHz);

        int held = _piece.Length, zeros = _withheldFrames * _piece.Channels;
        (_piece.Length, _withheldFrames) = (held + zeros + audio.Length, 0);
        _piece.Samples.Slice(held, zeros).Clear();
        audio.CopyTo(_piece.Samples[(held + zeros)..]);
        if (IsOpen || _piece.Frames >= LeastSeconds * channel.AudioRateHz)
            Send();
    }

    private void Send()
    {
        HasCalls = true;
        foreach (ISink sink in sinks)
            sink.Write(_piece);
        (_sentFrames, _piece.Length) = (_sentFrames + _piece.Frames, 0);
    }
}
