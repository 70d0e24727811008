using System.Drawing;
using Sdr.Receiver.Settings;
using Sdr.Receiver.Stations;
using Sdr.Receiver.Ui.Input;
using Sdr.Receiver.Ui.Panels;

namespace Sdr.Receiver.Ui.Dialogs;

/// <summary>The stations that have been found and the bookmarks, in one list that typing narrows.</summary>
internal sealed class StationsDialog : ListDialog
{
    private const int Width = 60;
    private const int FewestRows = 8;

    /// <summary>The search line above the list and the advice below it, each with a blank line.</summary>
    private const int OtherRows = 4;

    private readonly ScreenState _state;
    private readonly TextField _search = new();
    private (IReadOnlyList<KnownStation> KnownStations, string Search) _filtered;
    private List<KnownStation> _rows = [];
    private Bookmark? _toDelete;

    public StationsDialog(ScreenState state)
        : base("Stations and bookmarks")
    {
        _state = state;
        state.Toasts.Check(state.Bookmarks.Reload());
        Refilter();
        Selected = Math.Max(0, _rows.IndexOf(state.Tuned!));
    }

    public override void Press(KeyPress key)
    {
        Refilter();
        KnownStation? chosen = _rows.ElementAtOrDefault(Selected);
        Bookmark? toDelete = _toDelete;
        _toDelete = null;
        if (TryMove(key, _rows.Count))
            return;

        if (key.Name == "Enter" && chosen is not null)
            Choose(chosen);
        else if (key.Name == "Tab" && _state.Seeker.CanSurvey)
            _state.Seeker.Survey();
        else if (key.Name is "F2" or "Ctrl+R" && chosen?.Bookmark is { } renamed)
            _state.Prompts.AskNewName(renamed);
        else if (key.Name is "Del" or "Ctrl+D" && toDelete is not null)
            _state.Toasts.Check(_state.Bookmarks.Remove(toDelete));
        else if (key.Name is "Del" or "Ctrl+D")
            _toDelete = chosen?.Bookmark;
        else
            _search.Press(key);
    }

    public override void Paint(Frame frame)
    {
        Refilter();
        Surface surface = frame.Theme.Dialog;
        Size wanted = new(Width, Math.Max(FewestRows, _state.KnownStations.Count) + OtherRows);
        Rectangle inside = PaintBox(frame, wanted, "Enter tunes · Esc closes", up => Selected -= up);
        _search.Paint(frame, inside, "type part of a name");

        Rectangle list = new(inside.Left, inside.Top + 2, inside.Width, Math.Max(0, inside.Height - OtherRows));
        if (list.Height == 0)
            return;
        string whenEmpty = _search.Text.Length > 0 ? "Nothing matches." : "None found yet.";
        if (_rows.Count == 0)
            frame.Canvas.Write(list.Left, list.Top, whenEmpty, surface.Dim, list.Right);
        PaintRows(frame, list, _rows.Count, (row, line, styles) =>
        {
            KnownStation channel = _rows[row];
            StationPainter.Paint(frame.Canvas, line, channel, styles);
            frame.OnClick(line, () => Choose(channel));
        });
        frame.Canvas.Write(inside.Left, inside.Bottom - 1, Advice(), _toDelete is null ? surface.Dim : surface.Bad, inside.Right);
    }

    private string Advice()
    {
        if (_toDelete is not null)
            return $"Del again deletes the bookmark {_toDelete.Name}";
        string?[] advice =
        [
            _state.Seeker.CanSurvey ? "Tab searches the whole band" : null,
            _rows.ElementAtOrDefault(Selected)?.Bookmark is not null ? "F2 renames · Del deletes" : null,
        ];
        return _state.Seeker.Status ?? string.Join(" · ", advice.OfType<string>());
    }

    private void Choose(KnownStation channel)
    {
        _state.Knob.Tune(channel);
        Close();
    }

    /// <summary>The selection stays on its channel while stations come and go, and a new search starts from the top.</summary>
    private void Refilter()
    {
        string search = _search.Text.Trim();
        if (_filtered == (_state.KnownStations, search))
            return;
        KnownStation? selected = search == _filtered.Search ? _rows.ElementAtOrDefault(Selected) : null;
        _filtered = (_state.KnownStations, search);
        _rows = [.. _state.KnownStations.Where(channel => Matches(channel, search))];
        int same = selected?.Bookmark is { } kept ? _rows.FindIndex(channel => channel.Bookmark?.Identity == kept.Identity) : -1;
        Selected = same >= 0 ? same : Math.Max(0, _rows.FindIndex(channel => channel.FrequencyHz >= selected?.FrequencyHz));
    }

    private static bool Matches(KnownStation channel, string search) =>
        Accents.Fold($"{channel.ShortFrequency} {channel.Bookmark?.Name} {channel.Station?.Name}")
            .Contains(Accents.Fold(search), StringComparison.Ordinal);
}
