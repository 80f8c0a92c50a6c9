namespace GfpScopes.CodeFixes.Editing;

/// <summary>The C# that a fix may write in a file: what every project that compiles the file accepts.</summary>
/// <param name="Language">The lowest of their language versions.</param>
/// <param name="PrefersUsingDeclaration">The user's <c>csharp_prefer_simple_using_statement</c>, if it is set.</param>
internal sealed record Dialect(LanguageVersion Language, bool? PrefersUsingDeclaration)
{
    /// <summary>Whether more than one project or target framework compiles the file.</summary>
    public bool IsShared { get; init; }

    /// <summary>Whether some of them have nullable reference types on, and some off.</summary>
    public bool MixesNullable { get; init; }
}
