"""The expense study: provisions from several years of dollars."""
