namespace GfpScopes.Package.Tests.Harness;

/// <summary>A test that needs the commit of the first release, which a shallow clone or a source archive lacks.</summary>
public sealed class FirstReleaseFactAttribute : FactAttribute
{
    public const string Commit = "ec42747";

    public FirstReleaseFactAttribute()
    {
        using System.Diagnostics.Process git = PackedClone.Checkout.Git("cat-file", "-e", Commit).Start();
        git.WaitForExit();
        if (git.ExitCode != 0)
            Skip = $"This checkout does not have commit {Commit}.";
    }
}
