using System;
using System.IO;
using System.Threading;

class CalleeCatchesEverything(Stream log)
{
    private readonly SemaphoreSlim _turn = new(1, 1);

    void Quiet()
    {
        _turn.Wait();
        try { log.WriteByte(1); }
        finally { FlushQuietly(); CloseQuietly(); _turn.Release(); }
    }

    void SomeTypes()
    {
        _turn.Wait(); // expect: GFP102
        FlushUnlessIo();
        _turn.Release();
    }

    void Filtered()
    {
        _turn.Wait(); // expect: GFP102
        FlushIfOpen();
        _turn.Release();
    }

    void HandlerThrows()
    {
        _turn.Wait(); // expect: GFP102
        FlushOrClose();
        _turn.Release();
    }

    void Rethrown()
    {
        _turn.Wait(); // expect: GFP102
        FlushOrRethrow();
        _turn.Release();
    }

    void FlushQuietly() { try { log.Flush(); } catch { } }
    void CloseQuietly() { try { if (log is null) throw new IOException(); log.Close(); } catch (Exception) { } }
    void FlushUnlessIo() { try { log.Flush(); } catch (IOException) { } }
    void FlushIfOpen() { try { log.Flush(); } catch (Exception) when (log is null) { } }
    void FlushOrClose() { try { log.Flush(); } catch { log.Close(); } }
    void FlushOrRethrow() { try { log.Flush(); } catch { throw; } }
}
