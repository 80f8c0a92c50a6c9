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
        CreateDataFile(dataPath);
        var outcome = new Outcome(name);
        using (Store store = open(dataPath))
        {
            UpdateRows(store, outcome);
            outcome.CleanPagesEvicted = store.Cache.CleanPagesEvicted;
            outcome.PagesWrittenBack = store.PagesWrittenBack;
        }

        outcome.RowsReadBack = CountRowsOnDisk(dataPath);
        return outcome;
    }

    public static async Task<Outcome> RunAsync(string name, string dataPath)
    {
        CreateDataFile(dataPath);
        var outcome = new Outcome(name);
        var store = new AsyncStore(dataPath);
        await using (store)
            await UpdateRowsAsync(store, outcome);

        outcome.CleanPagesEvicted = store.CleanPagesEvicted;
        outcome.PagesWrittenBack = store.PagesWrittenBack;
        outcome.RowsReadBack = CountRowsOnDisk(dataPath);
        return outcome;
    }

    private static void CreateDataFile(string path) => File.WriteAllBytes(path, new byte[(IndexPages + Rows) * Page.Size]);

    private static int CountRowsOnDisk(string path)
    {
        byte[] file = File.ReadAllBytes(path);
        return Enumerable.Range(0, Rows)
            .Count(row => file.AsSpan((IndexPages + row) * Page.Size, RowBytes).SequenceEqual(ContentOf(row)));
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

    private static async Task UpdateRowsAsync(AsyncStore store, Outcome outcome)
    {
        var lookups = new Random(1);
        byte[] indexPage = new byte[Page.Size];
        while (outcome.WritesDone < Rows)
        {
            try
            {
                await store.ReadAsync(lookups.Next(IndexPages), indexPage);
                await store.ReadAsync(lookups.Next(IndexPages), indexPage);
                await store.WriteAsync(IndexPages + outcome.WritesDone, ContentOf(outcome.WritesDone));
                outcome.WritesDone++;
            }
            catch (InsufficientMemoryException)
            {
                // The writer outran write-back. Its lock is free now, so write-back goes first and the row is tried again.
                outcome.RentsRefused++;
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
