// Correct: an async method's AsyncLocal writes never reach its caller, as with culture.
using System;
using System.Diagnostics;
using System.Threading;
using System.Threading.Tasks;

namespace AsyncLocalInAsyncMethod;

public static class Ambient
{
    static readonly AsyncLocal<string> Current = new();
    public static async Task RunAsync(string id, Func<Task<bool>> work)
    {
        var previous = Current.Value;
        Current.Value = id;
        if (!await work())
            return;
        Trace.WriteLine("done");
        Current.Value = previous;
    }
}
