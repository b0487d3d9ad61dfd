"""POST /imports."""

from fastapi import APIRouter

router = APIRouter(tags=["Files"])
