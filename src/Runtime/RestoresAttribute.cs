namespace GfpScopes;

/// <summary>The method closes the pair that a method with <see cref="SavesAttribute"/> of the same name opens.</summary>
/// <param name="name">The pair's name. <c>"nofs"</c> and <c>"noio"</c> name the built-in scopes.</param>
[AttributeUsage(AttributeTargets.Method)]
public sealed class RestoresAttribute(string name) : Attribute
{
    /// <summary>The name that joins the two halves.</summary>
    public string Name { get; } = name;
}
