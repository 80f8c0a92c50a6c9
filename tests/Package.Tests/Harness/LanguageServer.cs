using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace GfpScopes.Package.Tests.Harness;

/// <summary>The editor's side of the Language Server Protocol, as far as diagnostics need it.</summary>
public sealed class LanguageServer : IAsyncDisposable
{
    private readonly Process _process;
    private readonly Task<string> _log;
    private readonly CancellationTokenSource _patience = new(Command.Patience);
    private int _lastId;

    public LanguageServer(Command command)
    {
        _process = command.Start();
        _log = _process.StandardError.ReadToEndAsync();
    }

    public Task NotifyAsync(string method, object parameters) => SendAsync(new { jsonrpc = "2.0", method, @params = parameters });

    /// <summary>Waits for the answer, and meanwhile answers the server's own requests.</summary>
    public async Task<JsonNode> RequestAsync(string method, object parameters)
    {
        int id = ++_lastId;
        await SendAsync(new { jsonrpc = "2.0", id, method, @params = parameters });
        while (true)
        {
            JsonNode message = await ReceiveAsync();
            if (message["method"] is null)
                return message["result"] ?? throw new InvalidOperationException($"{method} failed: {message}");
            if (message["id"] is { } asked)
            {
                object[]? result = (string?)message["method"] == "workspace/configuration" ? [new { analyzersEnabled = true }] : null;
                await SendAsync(new { jsonrpc = "2.0", id = asked, result });
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        // With its tree, since it starts MSBuild hosts.
        _process.Kill(entireProcessTree: true);
        await _process.WaitForExitAsync();
        _process.Dispose();
        _patience.Dispose();
    }

    private async Task SendAsync(object message)
    {
        byte[] body = JsonSerializer.SerializeToUtf8Bytes(message);
        await _process.StandardInput.BaseStream.WriteAsync((byte[])[.. Encoding.ASCII.GetBytes($"Content-Length: {body.Length}\r\n\r\n"), .. body]);
        await _process.StandardInput.BaseStream.FlushAsync();
    }

    private async Task<JsonNode> ReceiveAsync()
    {
        string header = "";
        while (!header.EndsWith("\r\n\r\n", StringComparison.Ordinal))
            header += (char)(await ReadAsync(1))[0];
        string length = header.Split("\r\n").Single(line => line.StartsWith("Content-Length:", StringComparison.Ordinal)).Split(':')[1];
        return JsonNode.Parse(await ReadAsync(int.Parse(length, CultureInfo.InvariantCulture)))!;
    }

    private async Task<byte[]> ReadAsync(int count)
    {
        byte[] bytes = new byte[count];
        int read = await _process.StandardOutput.BaseStream.ReadAtLeastAsync(bytes, count, throwOnEndOfStream: false, _patience.Token);
        return read == count ? bytes : throw new InvalidOperationException($"The server ended:\n{await _log.WaitAsync(_patience.Token)}");
    }
}
