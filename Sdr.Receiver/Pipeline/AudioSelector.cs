using Sdr.Dsp;
using Sdr.Receiver.Outputs;

namespace Sdr.Receiver.Pipeline;

/// <summary>
/// Makes one stream of many channels' audio: at each moment, that of the open channel with the lowest rank. Channels trail the
/// samples by different amounts, so each frame is held until every channel has passed it.
/// </summary>
internal sealed class AudioSelector(int rateHz, int audioChannels)
{
    private const int Nobody = int.MaxValue;

    /// <summary>
    /// When one call cuts another short, the step between them decays with this time constant instead of clicking.
    /// </summary>
    private const double DeclickSeconds = 0.001;

    private readonly AudioBlock _pending = new() { Channels = audioChannels };
    private readonly FloatBuffer _converted = new();
    private readonly float _decay = (float)Math.Exp(-1 / (DeclickSeconds * rateHz));
    private readonly float[] _last = new float[audioChannels], _step = new float[audioChannels];
    private int[] _ranks = [];
    private int _rank = Nobody;

    /// <summary>What <see cref="Take"/> last gave.</summary>
    public AudioBlock Audio { get; } = new() { Channels = audioChannels, RateHz = rateHz };

    /// <summary>All the frames that have been taken.</summary>
    public long Position { get; private set; }

    /// <summary>The rank of the channel that was heard in the last frame taken.</summary>
    public int? Playing => _rank == Nobody ? null : _rank;

    /// <param name="rank">The channel's place in the list.</param>
    /// <param name="position">Where its audio lies in the stream, no earlier than <see cref="Position"/>.</param>
    /// <param name="block">A part of a call.</param>
    public void Offer(int rank, long position, AudioBlock block)
    {
        ReadOnlySpan<float> audio = block.As(audioChannels, _converted);
        int first = (int)(position - Position);
        Extend(first + block.Frames);
        Span<float> pending = _pending.Samples[(first * audioChannels)..];
        for (int frame = 0, k = 0; k < audio.Length; frame++, k += audioChannels)
        {
            if (rank >= _ranks[first + frame])
                continue;
            _ranks[first + frame] = rank;
            pending[k] = audio[k];
            pending[k + audioChannels - 1] = audio[k + audioChannels - 1];
        }
    }

    /// <summary>Fills <see cref="Audio"/> with the stream up to a position that every channel has reached.</summary>
    public void Take(long endPosition)
    {
        int frames = (int)(endPosition - Position);
        Extend(frames);
        Audio.Set(_pending.Samples[..(frames * audioChannels)]);
        if (_rank != Nobody || _step.AsSpan().ContainsAnyExcept(0f) || _ranks.AsSpan(0, frames).ContainsAnyExcept(Nobody))
            Declick(Audio.Samples);
        _ranks.AsSpan(frames.._pending.Frames).CopyTo(_ranks);
        _pending.Set(_pending.Samples[Audio.Length..]);
        Position = endPosition;
    }

    private void Extend(int frames)
    {
        int before = _pending.Frames;
        if (frames <= before)
            return;
        if (_ranks.Length < frames)
            Array.Resize(ref _ranks, 2 * frames);
        _ranks.AsSpan(before..frames).Fill(Nobody);
        _pending.Length = frames * audioChannels;
        _pending.Samples[(before * audioChannels)..].Clear();
    }

    private void Declick(Span<float> audio)
    {
        const float Inaudible = 1e-5f;
        for (int frame = 0, k = 0; k < audio.Length; _rank = _ranks[frame++])
        {
            for (int side = 0; side < audioChannels; side++, k++)
            {
                float step = _ranks[frame] != _rank && _rank != Nobody ? _last[side] - audio[k] : _decay * _step[side];
                _step[side] = Math.Abs(step) < Inaudible ? 0 : step;
                _last[side] = audio[k] += _step[side];
            }
        }
    }
}
