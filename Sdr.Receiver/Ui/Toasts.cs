namespace Sdr.Receiver.Ui;

/// <summary>The notices on show. Each stays about as long as it takes to read, and all are kept for the log.</summary>
internal sealed class Toasts
{
    private const int MostShown = 3;
    private const int MostKept = 200;
    private const double GlanceSeconds = 1.5;
    private const double CharactersReadPerSecond = 12;

    private readonly List<(Notice Notice, double UntilSeconds)> _shown = [];
    private readonly List<string> _past = [];
    private Notice? _echo;
    private double _nowSeconds;

    public IEnumerable<Notice> Shown => _shown.Select(toast => toast.Notice);

    public IReadOnlyList<string> Past => _past;

    public void Show(Notice notice)
    {
        Add(notice, 2 * GlanceSeconds + notice.Text.Length / CharactersReadPerSecond);
        if (_past.Count > 0 && _past[^1] == notice.Text)
            return;
        if (_past.Count == MostKept)
            _past.RemoveAt(0);
        _past.Add(notice.Text);
    }

    public void Show(string text) => Show(new Notice(text));

    /// <summary>Shows a problem, if there is one, and says whether all was well.</summary>
    public bool Check(string? problem)
    {
        if (problem is not null)
            Show(new Notice(problem, IsProblem: true));
        return problem is null;
    }

    /// <summary>Briefly confirms what a key did, in place of the last such confirmation.</summary>
    public void Echo(string text)
    {
        _shown.RemoveAll(toast => ReferenceEquals(toast.Notice, _echo));
        Add(_echo = new(text), GlanceSeconds + text.Length / CharactersReadPerSecond / 2);
    }

    /// <summary>Takes a notice down early.</summary>
    public void Withdraw(string? text) => _shown.RemoveAll(toast => toast.Notice.Text == text);

    public void WithdrawRadioNews(bool keepsReturn) =>
        _shown.RemoveAll(toast => toast.Notice.IsRadioState && (toast.Notice.IsProblem || !keepsReturn));

    public void Dismiss() => _shown.Clear();

    public void Advance(double elapsedSeconds)
    {
        _nowSeconds += elapsedSeconds;
        _shown.RemoveAll(toast => toast.UntilSeconds < _nowSeconds);
    }

    private void Add(Notice notice, double seconds)
    {
        _shown.RemoveAll(toast => toast.Notice == notice);
        if (_shown.Count == MostShown)
            _shown.RemoveAt(0);
        _shown.Add((notice, _nowSeconds + seconds));
    }
}
