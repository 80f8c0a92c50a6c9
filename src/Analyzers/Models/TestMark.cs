namespace GfpScopes.Analyzers.Models;

/// <summary>What Library.txt says shows code to be a test.</summary>
internal enum TestMark
{
    None,

    /// <summary>The attribute of a test method, without its namespace and its suffix.</summary>
    Test,

    /// <summary>A namespace that only tests import.</summary>
    Framework,
}
