// Correct: Refresh ends closed, so it is summarised only because a caller with a pair of its own asks.
// Faulty: the same call does not excuse a return that skips the release.
using System.Threading;

namespace SummaryIsWorkedOutWhenAsked;

public class Cache
{
    private readonly object _gate = new();
    private int _version;

    public void Update(int version)
    {
        Monitor.Enter(_gate);
        try
        {
            Refresh(version);
        }
        finally
        {
            Monitor.Exit(_gate);
        }
    }

    public bool TryUpdate(int version)
    {
        Monitor.Enter(_gate); // expect: GFP101
        Refresh(version);
        if (_version != version)
            return false;
        Monitor.Exit(_gate);
        return true;
    }

    private void Refresh(int version)
    {
        System.Threading.Monitor.Enter(_gate);
        if (version > _version)
        {
            _version = version;
            System.Threading.Monitor.Exit(_gate);
        }
        else
        {
            System.Threading.Monitor.Exit(_gate);
        }
    }
}
