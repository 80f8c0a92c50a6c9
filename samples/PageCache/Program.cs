using PageCacheSample;
using PageCacheSample.Stores;

DirectoryInfo folder = Directory.CreateTempSubdirectory("page-cache-");
try
{
    string dataPath = Path.Combine(folder.FullName, "data");
    Console.WriteLine($"{Workload.Rows} journalled writes through a cache of {Store.BudgetPages} pages{Environment.NewLine}");
    Report.Print(
    [
        Workload.Run("No restriction", dataPath, path => new UnrestrictedStore(path)),
        Workload.Run("NoFs everywhere", dataPath, path => new NoFsEverywhereStore(path)),
        Workload.Run("Scopes", dataPath, path => new ScopedStore(path)),
        await Workload.RunAsync("Async writer", dataPath),
    ]);
}
finally
{
    folder.Delete(recursive: true);
}
