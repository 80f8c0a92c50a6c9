using System.Diagnostics;
using PageCacheSample.Stores;

namespace PageCacheSample;

/// <summary>Updates one row on each data page, after two lookups in a small, hot index.</summary>
internal static class Workload
{
    public const int Rows = 1000;

    private const int IndexPages = 16;
    private const int RowBytes = 512;

    public static Outcome Run(string name, string dataPath, Func<string, Store> open)
    {
        File.WriteAllBytes(dataPath, new byte[(IndexPages + Rows) * Page.Size]);
        var outcome = new Outcome(name);
        using (Store store = open(dataPath))
        {
            UpdateRows(store, outcome);
            outcome.CleanPagesEvicted = store.Cache.CleanPagesEvicted;
            outcome.PagesWrittenBack = store.PagesWrittenBack;
        }

        byte[] file = File.ReadAllBytes(dataPath);
        outcome.RowsReadBack = Enumerable.Range(0, Rows)
            .Count(row => file.AsSpan((IndexPages + row) * Page.Size, RowBytes).SequenceEqual(ContentOf(row)));
        return outcome;
    }

    private static void UpdateRows(Store store, Outcome outcome)
    {
        var lookups = new Random(1);
        byte[] indexPage = new byte[Page.Size];
        for (int row = 0; row < Rows; row++)
        {
            try
            {
                store.Read(lookups.Next(IndexPages), indexPage);
                store.Read(lookups.Next(IndexPages), indexPage);
                store.Write(IndexPages + row, ContentOf(row));
                outcome.WritesDone++;
            }
            catch (InsufficientMemoryException refusal)
            {
                outcome.RentsRefused++;
                outcome.DirtyPagesAtFirstRefusal ??= store.Cache.DirtyPages;

                // There is only one thread, so a lock that write-back cannot get is one that this thread holds.
                if (refusal.InnerException is TimeoutException)
                {
                    outcome.ReentryLocation = LocateCall(refusal, store.GetType());
                    return;
                }
            }
        }
    }

    private static byte[] ContentOf(int row)
    {
        byte[] content = new byte[RowBytes];
        new Random(row).NextBytes(content);
        return content;
    }

    private static string LocateCall(Exception refusal, Type lockHolder)
    {
        StackFrame frame = new StackTrace(refusal, fNeedFileInfo: true).GetFrames().First(frame => frame.GetMethod()?.DeclaringType == lockHolder);
        return $"{Path.GetFileName(frame.GetFileName())}:{frame.GetFileLineNumber()}";
    }
}
