using System.Globalization;
using Sdr.Hardware;

namespace Sdr.Receiver.Outputs;

/// <summary>
/// Writes each opening of the squelch to a time-stamped file. A shut squelch gives exact zeros, so the cuts are found in the
/// audio itself, to the sample and whatever the block size.
/// </summary>
internal sealed class SplitAudioOutput : IAudioOutput
{
    private const double ShutSeconds = 0.05;

    private readonly AudioRequest _request;
    private readonly int _channels;
    private readonly string _prefix;
    private readonly float[] _silence;
    private readonly List<string> _paths = [];
    private AudioOutput? _open;
    private long _position;
    private int _withheldZeros;

    /// <param name="request">Its path is a folder, or a name to which each time is added.</param>
    /// <param name="channels">1 or 2.</param>
    /// <param name="frequencyHz">Names the files in a folder.</param>
    public SplitAudioOutput(AudioRequest request, int channels, double frequencyHz)
    {
        (_request, _channels) = (request, channels);
        _silence = new float[(int)(ShutSeconds * request.RateHz) * channels];
        string path = request.Path;
        _prefix = Directory.Exists(path) || Path.EndsInDirectorySeparator(path)
            ? Path.Join(path, string.Create(CultureInfo.InvariantCulture, $"{frequencyHz:0}Hz"))
            : path.EndsWith(".wav", StringComparison.OrdinalIgnoreCase) ? path[..^4] : path;
        if (Path.GetDirectoryName(_prefix) is { Length: > 0 } folder && !Directory.Exists(folder))
        {
            if (!Path.EndsInDirectorySeparator(path))
                throw new SdrException($"Cannot write '{path}': its folder does not exist. Create it, or choose another path.");
            Directory.CreateDirectory(folder);
        }
    }

    public bool IsWanted => true;

    public int FileCount => _paths.Count;

    /// <summary>The time that has passed in gaps, which the names must allow for.</summary>
    public double LostSeconds { get; set; }

    public void Write(ReadOnlySpan<float> audio)
    {
        while (!audio.IsEmpty)
        {
            int silent = audio.IndexOfAnyExcept(0f) is >= 0 and var first ? first - first % _channels : audio.Length;
            int length = silent > 0 ? silent : SoundLength(audio);
            if (silent > 0)
                Withhold(silent);
            else
                WriteSound(audio[..length]);
            _position += length;
            audio = audio[length..];
        }
    }

    public void Discard()
    {
        _open?.Discard();
        _paths.ForEach(File.Delete);
    }

    public void Dispose()
    {
        using AudioOutput? finished = _open;
        _open = null;
    }

    private int SoundLength(ReadOnlySpan<float> audio)
    {
        int length = _channels;
        while (length < audio.Length && (audio[length] != 0 || audio[length + _channels - 1] != 0))
            length += _channels;
        return length;
    }

    private void Withhold(int zeros)
    {
        _withheldZeros = _open is null ? 0 : _withheldZeros + zeros;
        if (_withheldZeros >= _silence.Length)
            Dispose();
    }

    private void WriteSound(ReadOnlySpan<float> sound)
    {
        if (_open is null)
        {
            _open = new AudioOutput(_request with { Path = $"{_prefix}_{Stamp()}.wav" }, _channels);
            _paths.Add(_open.Path);
            Console.WriteLine(PlainText.From(_open.Path));
        }
        else
        {
            _open.Write(_silence.AsSpan(0, _withheldZeros));
        }
        _withheldZeros = 0;
        _open.Write(sound);
    }

    private string Stamp()
    {
        double seconds = (double)_position / _channels / _request.RateHz + LostSeconds;
        if (_request.StartTime is { } start)
            return start.AddSeconds(seconds).UtcDateTime.ToString("yyyyMMdd_HHmmss.fff'Z'", CultureInfo.InvariantCulture);
        var into = TimeSpan.FromSeconds(_request.StartSeconds + seconds);
        return $"{(int)into.TotalHours:00}h{into.Minutes:00}m{into.Seconds:00}.{into.Milliseconds:000}s";
    }
}
