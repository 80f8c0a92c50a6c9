// One order is taken only to fill a cached property, or for another subtype. The last class has neither excuse.
namespace ChainsThatSeldomRun;

public sealed class Camera
{
    private static readonly object Forms = new();
    private static string s_settings;
    private readonly object _files = new();

    private static string Settings
    {
        get
        {
            if (s_settings != null)
                return s_settings;
            lock (Forms)
                return s_settings = "loaded";
        }
    }

    public int Save() { lock (_files) return Settings.Length; }

    public void Delete() { lock (Forms) lock (_files) { } }
}

public enum Medium { Series, Movie }

public abstract class Library
{
    private readonly object _series = new(), _movies = new();

    protected abstract Medium Kind { get; }

    public void Save() { lock (_movies) lock (_series) { } }

    public void ListSeries() { lock (_series) Find(Kind); }

    private void Find(Medium kind)
    {
        if (kind == Medium.Movie)
            lock (_movies) { }
    }
}

public sealed class Shelf
{
    private readonly object _series = new(), _movies = new();

    public void Save() { lock (_movies) lock (_series) { } } // expect: GFP204

    public void List(Medium kind) { lock (_series) Find(kind); } // expect: GFP204

    private void Find(Medium kind)
    {
        if (kind == Medium.Movie)
            lock (_movies) { }
    }
}
