// Each size of crate has its own lock. Only the last class can reach the wrong one.
namespace ArgumentPicksTheLock;

public sealed class Crate(bool isBulky)
{
    public static readonly Crate Small = new(false);

    public bool IsBulky => isBulky;
}

public sealed class Depot
{
    private readonly object _yard = new(), _shelves = new();

    public void Move() { lock (_yard) lock (_shelves) { } }

    public void Shelve(Crate crate)
    {
        if (crate.IsBulky)
            return;
        lock (_shelves)
            Count(crate);
    }

    public void Tidy() { lock (_shelves) Count(Crate.Small); }

    private void Count(Crate like)
    {
        if (like.IsBulky)
            lock (_yard) { }
    }
}

public sealed class Shed
{
    private readonly object _yard = new(), _shelves = new();

    public void Move() { lock (_yard) lock (_shelves) { } } // expect: GFP204

    public void Shelve(Crate crate) { lock (_shelves) Count(crate); } // expect: GFP204

    private void Count(Crate like)
    {
        if (like.IsBulky)
            lock (_yard) { }
    }
}
