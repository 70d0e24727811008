using System.Net;
using System.Text.Json.Nodes;

namespace Sdr.Tests.Support;

/// <summary>Talks to <c>listen --http</c> as a script would.</summary>
internal sealed class PageClient(string url) : IDisposable
{
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false, MaxResponseDrainSize = 0 })
    { BaseAddress = new(url), Timeout = ChildProcess.Patience };

    public JsonNode Status => JsonNode.Parse(Ask("status").Text)!;

    /// <summary>Returns once the headers have come, so it serves for streams too.</summary>
    public HttpResponseMessage Open(string path, string method = "GET", string? body = null, (string, string)? header = null)
    {
        using var request = new HttpRequestMessage(new(method), path) { Content = body is null ? null : new StringContent(body) };
        if (header is (string name, string value))
            request.Headers.Add(name, value);
        return _http.Send(request, HttpCompletionOption.ResponseHeadersRead);
    }

    public (HttpStatusCode Code, string Text) Ask(
        string path, string method = "GET", string? body = null, (string, string)? header = null)
    {
        using HttpResponseMessage response = Open(path, method, body, header);
        using var text = new StreamReader(response.Content.ReadAsStream());
        return (response.StatusCode, text.ReadToEnd());
    }

    public void Tune(string form) => Assert.Equal(HttpStatusCode.OK, Ask("tune", "POST", form).Code);

    public void Dispose() => _http.Dispose();
}
