using System.Diagnostics;
using GfpScopes.Buffers.Reclaim;

namespace GfpScopes.Buffers.Checking;

/// <summary>Asks shrinkers for one byte each, on a new thread: one that no lock of the renter's will let in again.</summary>
internal sealed class Probe : IDisposable
{
    private readonly CancellationTokenSource _abandoned = new();
    private readonly TaskCompletionSource<bool> _done = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile TimedCall? _currentCall;

    public Probe(Budget budget, ShrinkerRegistration[] shrinkers, Gfp mask)
    {
        var thread = new Thread(() => Run(budget, shrinkers, mask)) { IsBackground = true, Name = "GfpScopes check" };

        // Outside the renter's flow too, since some async locks let their holder's flow in again.
        using (ExecutionContext.IsFlowSuppressed() ? (AsyncFlowControl?)null : ExecutionContext.SuppressFlow())
            thread.Start();
    }

    public Task Done => _done.Task;

    public TimedCall? CurrentCall => _currentCall;

    /// <summary>What the shrinkers threw. Read it only once the probe is done.</summary>
    public List<(string Shrinker, ShrinkerFailedEventArgs Failure)> Failures { get; } = [];

    /// <summary>Starts no further call. One that is blocked goes on when the renter releases its lock.</summary>
    public void Dispose()
    {
        // A call that is still running may use the token, so the source is disposed only if there is none.
        if (Done.IsCompleted)
            _abandoned.Dispose();
        else
            _abandoned.Cancel();
    }

    private void Run(Budget budget, ShrinkerRegistration[] shrinkers, Gfp mask)
    {
        foreach (ShrinkerRegistration registration in shrinkers)
        {
            if (_abandoned.IsCancellationRequested || registration.Shrinker is not { } shrinker)
                continue;

            using var call = new ShrinkerCall(budget, mask);
            _currentCall = new TimedCall(registration.Name);
            try
            {
                if (shrinker is AsyncShrinkerEntry entry)
                    entry.Inner.ShrinkAsync(1, mask, _abandoned.Token).AsTask().GetAwaiter().GetResult();
                else
                    shrinker.Shrink(1, mask);
            }
            catch (Exception exception)
            {
                Failures.Add((registration.Name, new ShrinkerFailedEventArgs(shrinker, exception)));
            }

            _currentCall = null;
        }

        _done.SetResult(true);
    }

    public sealed class TimedCall(string shrinker)
    {
        public string Shrinker => shrinker;

        public Stopwatch Clock { get; } = Stopwatch.StartNew();
    }
}
