namespace GfpScopes.Analyzers.Models;

/// <summary>What Library.txt says of a member. Each is spelled there as its name in lower case.</summary>
internal enum Behaviour
{
    /// <summary>No line fits the member.</summary>
    Unlisted,

    /// <summary>Throws nothing when it is used as it is meant to be.</summary>
    Harmless,

    /// <summary>Can throw, but so seldom that nobody would add a <c>finally</c> for it.</summary>
    Unlikely,

    /// <summary>As <see cref="Unlikely"/>, but runs the delegates and enumerates the sequences that it is given.</summary>
    Collection,

    /// <summary>As <see cref="Unlikely"/>, but runs the delegate that it is given on another thread, and returns its task.</summary>
    Starts,

    /// <summary>Likely to throw, though it is a property or belongs to a type that otherwise is not.</summary>
    Likely,

    /// <summary>Throws on bad text.</summary>
    Parses,

    /// <summary>Goes to a file, the network or another process. That includes properties and constructors.</summary>
    Io,

    /// <summary>Waits for a task, and throws what the task threw.</summary>
    Waits,

    /// <summary>Always throws.</summary>
    Throws,

    /// <summary>Ends the process.</summary>
    Exits,

    /// <summary>May take a lock that it is called on or given, or change its mode.</summary>
    Acquires,

    /// <summary>Makes an object whose disposal closes every pair opened on its argument since.</summary>
    Unwinds,

    /// <summary>As <see cref="Unlikely"/>, and is a setting that soon goes back by itself.</summary>
    Transient,

    /// <summary>As <see cref="Unlikely"/>, and is a setting whose change in an async method does not reach the caller.</summary>
    Flows,

    /// <summary>Makes a lock that is held at once, if its one argument is true.</summary>
    Owns,
}
