namespace GfpScopes;

/// <summary>What an allocation may do to free memory when its budget is spent.</summary>
[Flags]
public enum Gfp
{
    /// <summary>No reclaim at all: the allocation fails instead.</summary>
    NoWait = 0,

    /// <summary>The allocating thread may call shrinkers.</summary>
    Reclaim = 1,

    /// <summary>Reclaim may start I/O.</summary>
    Io = 2,

    /// <summary>
    /// Reclaim may call into the filesystem or storage engine, and take its locks.
    /// Has no effect without <see cref="Io"/>.
    /// </summary>
    Fs = 4,

    /// <summary>Reclaim, but start no I/O. Prefer a <see cref="Memalloc.NoIo"/> scope.</summary>
    NoIo = Reclaim,

    /// <summary>Reclaim, but stay out of the filesystem. Prefer a <see cref="Memalloc.NoFs"/> scope.</summary>
    NoFs = Reclaim | Io,

    /// <summary>The full mask: reclaim may do anything that the open scopes allow.</summary>
    Kernel = Reclaim | Io | Fs,
}
