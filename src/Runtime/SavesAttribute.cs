namespace GfpScopes;

/// <summary>The method opens a pair, which a method with <see cref="RestoresAttribute"/> of the same name closes.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class SavesAttribute : Attribute
{
    /// <summary>Marks the opening half of a pair with no options but <c>token</c>, where the signatures fit.</summary>
    /// <param name="name">The pair's name. <c>"nofs"</c> and <c>"noio"</c> name the built-in scopes.</param>
    public SavesAttribute(string name) => Name = name;

    /// <summary>Marks the opening half of a pair with options.</summary>
    /// <param name="name">The pair's name. <c>"nofs"</c> and <c>"noio"</c> name the built-in scopes.</param>
    /// <param name="options">See <see cref="Options"/>.</param>
    public SavesAttribute(string name, string options)
    {
        Name = name;
        Options = options;
    }

    /// <summary>The name that joins the two halves.</summary>
    public string Name { get; }

    /// <summary>The pair's options, spelled as in <c>ScopePairs.txt</c>: for example <c>"lock thread"</c>.</summary>
    public string? Options { get; set; }
}
