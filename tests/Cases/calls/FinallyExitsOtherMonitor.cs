// Faulty: Add enters _rows and exits _index, so nothing ever exits _rows.
using System.Threading;

namespace FinallyExitsOtherMonitor;

public sealed class Table
{
    private readonly object _rows = new();
    private readonly object _index = new();
    private int _count;

    public void Add()
    {
        Monitor.Enter(_rows); // expect: GFP101
        try
        {
            _count++;
        }
        finally
        {
            Monitor.Exit(_index);
        }
    }
}
