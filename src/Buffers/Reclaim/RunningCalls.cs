using System.Diagnostics;

namespace GfpScopes.Buffers.Reclaim;

/// <summary>The shrinker calls under way in one pool, so that a rent can await their result before it gives up.</summary>
internal sealed class RunningCalls
{
    // A shrinker may be blocked on something that the waiting thread holds. The limit turns that into a refusal.
    private static readonly TimeSpan s_longestWait = TimeSpan.FromSeconds(1);

    private readonly HashSet<ShrinkerCall> _calls = [];

    public void Add(ShrinkerCall call)
    {
        using (Uninterruptible.Lock(_calls))
            _calls.Add(call);
    }

    public void Remove(ShrinkerCall call)
    {
        using (Uninterruptible.Lock(_calls))
        {
            _calls.Remove(call);
            Monitor.PulseAll(_calls);
        }
    }

    /// <summary>
    /// Waits for the calls now running that do nothing the mask forbids, and returns whether they all ended.
    /// A call with a wider mask may want the very lock that made the caller restrict its own.
    /// </summary>
    public bool WaitForThoseWithin(Gfp mask)
    {
        using (Uninterruptible.Lock(_calls))
        {
            List<ShrinkerCall> awaited = [.. _calls.Where(call => (call.Mask & ~mask) == 0)];
            var clock = Stopwatch.StartNew();
            while (awaited.Exists(_calls.Contains))
            {
                TimeSpan left = s_longestWait - clock.Elapsed;
                if (left <= TimeSpan.Zero)
                    return false;
                Monitor.Wait(_calls, left);
            }

            return true;
        }
    }
}
