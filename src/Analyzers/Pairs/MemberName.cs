namespace GfpScopes.Analyzers.Pairs;

/// <summary>A member as a pairs file names it. It stands for every overload, in every arity of a generic type.</summary>
/// <param name="Type">Namespaces and types joined by dots, with no type arguments: <c>Acme.Cache.Entry</c>.</param>
/// <param name="Member">The method's or property's name.</param>
internal sealed record MemberName(string Type, string Member)
{
    public override string ToString() => $"{Type}.{Member}";
}
