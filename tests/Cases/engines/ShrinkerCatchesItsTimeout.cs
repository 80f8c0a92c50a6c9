// Correct: the shrinker catches the timeout and gives up quietly.
using System;
using System.Threading;
using GfpScopes;

namespace ShrinkerCatchesItsTimeout;

public sealed class Store : IShrinker
{
    private readonly ReaderWriterLock _rows = new();

    public Gfp Needs => Gfp.Fs;

    public long Shrink(long bytes, Gfp mask)
    {
        try
        {
            _rows.AcquireWriterLock(10);
        }
        catch (ApplicationException)
        {
            return 0;
        }

        _rows.ReleaseWriterLock();
        return bytes;
    }
}
