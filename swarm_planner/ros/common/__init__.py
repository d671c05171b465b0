"""What every node uses: parameters, frames, diagnostics and `main`. Of `ros`, it imports only `messages`."""
