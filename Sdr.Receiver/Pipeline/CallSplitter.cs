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
    private const double ShutSeconds = 0.05;

    private static long _lastId;

    private readonly AudioBlock _piece = new() { Channels = channel.Audio.Channels };
    private long _frames;
    private int _withheldFrames;
    private double? _snrDb, _ctcssHz;

    /// <summary>Whether a call is going on.</summary>
    public bool IsOpen => _piece.Call is not null;

    /// <summary>Whether the squelch has ever opened.</summary>
    public bool HasCalls { get; private set; }

    public void Write(AudioBlock block) => Take(block);

    /// <summary>As <see cref="Write"/>, and returns whether the block held any sound.</summary>
    public bool Take(AudioBlock block)
    {
        if (block.IsSilent)
        {
            Withhold(block.Frames);
            return false;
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
        return true;
    }

    public void Dispose() => EndCall();

    /// <summary>Ends the call that is open, if one is.</summary>
    public void EndCall()
    {
        if (_piece.Call is not { } call)
            return;
        double seconds = (double)_frames / channel.AudioRateHz;
        _piece.Call = call with { HasEnded = true, DurationSeconds = seconds, SnrDb = _snrDb, CtcssHz = _ctcssHz };
        _piece.Length = 0;
        Send();
        (_piece.Call, _frames, _withheldFrames, _snrDb, _ctcssHz) = (null, 0, 0, null, null);
    }

    private void Withhold(int frames)
    {
        if (_piece.Call is not null && (_withheldFrames += frames) >= (int)(ShutSeconds * channel.AudioRateHz))
            EndCall();
    }

    private void Extend(ReadOnlySpan<float> audio, int firstFrame)
    {
        double seconds = channel.SecondsAt(firstFrame);
        _piece.Call ??= new(Interlocked.Increment(ref _lastId), channel.Audio.FrequencyHz, channel.Tuning.Settings.Mode,
            channel.Name, reader.StartSeconds + seconds, reader.TimeAt(seconds));
        HasCalls = true;
        TunerStatus status = channel.Status;
        (_snrDb, _ctcssHz) = (status.SnrDb > _snrDb ? status.SnrDb : _snrDb ?? status.SnrDb, status.CtcssHz ?? _ctcssHz);

        int zeros = _withheldFrames * _piece.Channels;
        _piece.Length = zeros + audio.Length;
        _piece.Samples[..zeros].Clear();
        audio.CopyTo(_piece.Samples[zeros..]);
        (_frames, _withheldFrames) = (_frames + _piece.Frames, 0);
        Send();
    }

    private void Send()
    {
        foreach (ISink sink in sinks)
            sink.Write(_piece);
    }
}
