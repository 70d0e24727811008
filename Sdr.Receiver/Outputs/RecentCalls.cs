using System.Runtime.InteropServices;

namespace Sdr.Receiver.Outputs;

/// <summary>Keeps the latest calls in memory, as 16-bit mono, to be heard again. One thread writes; any may read.</summary>
internal sealed class RecentCalls(int rateHz) : ISink
{
    public const int MostCalls = 100;
    public const int LongestSeconds = 60;

    /// <summary>For finished calls and open ones together.</summary>
    private const int TotalSeconds = 300;

    private readonly PcmEncoder _encoder = new(new(rateHz), channels: 1);
    private readonly Dictionary<long, List<short>> _open = [];
    private volatile RecentCall[] _calls = [];
    private long _samples;

    /// <summary>The one that ended last comes first. It is a new list after each change.</summary>
    public IReadOnlyList<RecentCall> All => _calls;

    public void Write(AudioBlock block)
    {
        Call call = block.Call!;
        List<short> audio = CollectionsMarshal.GetValueRefOrAddDefault(_open, call.Id, out _) ??= [];
        if (call.HasEnded)
        {
            _open.Remove(call.Id);
            _calls = [new(call, audio.ToArray()), .. _calls];
        }
        while (_calls.Length > MostCalls || (_calls.Length > 0 && _samples + block.Frames > TotalSeconds * rateHz))
            (_samples, _calls) = (_samples - _calls[^1].Audio.Length, _calls[..^1]);
        if (audio.Count >= LongestSeconds * rateHz || _samples + block.Frames > TotalSeconds * rateHz)
            return;
        audio.AddRange(MemoryMarshal.Cast<byte, short>(_encoder.Encode(block)));
        _samples += block.Frames;
    }

    public void Dispose()
    {
    }
}

internal sealed record RecentCall(Call Call, ReadOnlyMemory<short> Audio);
